import { text, word } from './params.ts';

export const firstBody = text("The new issue's body, starting with ## Problem");

export const workType = word('TYPE', "The kind of work, such as feat, fix or docs. Default: from the issue's labels");

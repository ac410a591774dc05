import { integer, toggle } from './params.ts';

export const port = integer('The port to serve on. Default: a free one', 0);

export const limit = integer('At most this many');

export const noOpen = toggle('Do not open a browser');

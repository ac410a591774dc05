export const ACTOR = '{ __typename login }';

export type Actor = { __typename: string; login: string } | null;

/** GraphQL drops the `[bot]` from an app's name, which would let it pass for the user of that name. */
export function loginOf(actor: Actor): string {
  if (!actor) return 'ghost';
  return actor.__typename === 'Bot' ? actor.login.replace(/(\[bot\])?$/, '[bot]') : actor.login;
}

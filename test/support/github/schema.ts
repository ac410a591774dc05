import fs from 'node:fs';
import { buildClientSchema, execute, GraphQLError, parse, specifiedRules, validate } from 'graphql';
import { lazy } from '../../../lib/base/collections.ts';

const schema = lazy(() => {
  const file = new URL('../../node_modules/@octokit/graphql-schema/schema.json', import.meta.url);
  const published = JSON.parse(fs.readFileSync(file, 'utf8'));
  const built = buildClientSchema(published.data ?? published, { assumeValid: true });
  // GitHub sends ids here that overflow the Int which it declares.
  built.getType('CheckRun').getFields().databaseId.type = built.getType('Float');
  return built;
});

/** An error as GitHub reports it, with a `type` beside the message. */
export function fail(type, message) {
  throw new GraphQLError(message, { extensions: { type } });
}

/** Resolves a connection, with the page limits that the schema leaves out. */
export const connection =
  (read, view = (entry) => entry) =>
  (args) => {
    const { last, first = last, after } = args;
    if (first === undefined) fail('MISSING_PAGINATION_BOUNDARIES', 'You must provide a `first` or `last` value.');
    if (first < 1 || first > 100) fail('EXCESSIVE_PAGINATION', `Requesting ${first} records exceeds the limit of 100.`);
    const all = args.orderBy?.direction === 'DESC' ? read(args).toReversed() : read(args);
    const start = last ? Math.max(0, all.length - last) : Number(after ?? 0);
    const pageInfo = { hasNextPage: start + first < all.length, endCursor: String(start + first) };
    return { nodes: all.slice(start, start + first).map(view), totalCount: all.length, pageInfo };
  };

const withoutRelations = (context) => ({
  Field({ name: { value: field } }) {
    const type = context.getParentType()?.name;
    if (!/^(Issue\.(parent|subIssues|blockedBy)|Mutation\.addSubIssue)$/.test(`${type}.${field}`)) return;
    context.reportError(new GraphQLError(`Field '${field}' doesn't exist on type '${type}'`));
  },
});

/** The whole query is refused, whether or not any team is involved. */
const withoutTeams = (context) => ({
  Field({ name: { value: field } }) {
    if (context.getParentType()?.name !== 'Team' || field === '__typename') return;
    const message = `The '${field}' field requires one of the following scopes: ['read:org', 'read:discussion'].`;
    context.reportError(new GraphQLError(message, { extensions: { type: 'INSUFFICIENT_SCOPES' } }));
  },
});

/** Runs a request against GitHub's published schema, and gives the body of the reply. */
export async function executeRequest({ query, variables }, rootValue, { hasRelations, mayReadOrg }) {
  const document = parse(query);
  const invalid = validate(schema(), document, [
    ...specifiedRules,
    ...(hasRelations ? [] : [withoutRelations]),
    ...(mayReadOrg ? [] : [withoutTeams]),
  ]);
  const { data, errors } = invalid.length
    ? { errors: invalid }
    : await execute({ schema: schema(), document, rootValue, variableValues: variables });
  return { data, errors: errors?.map(({ message, path, extensions }) => ({ type: extensions.type, path, message })) };
}

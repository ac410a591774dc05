# Append only: a renamed prefix would orphan the names made with it.
prefixes:
  local: PW

checks: ["npm run lint", "npm run typecheck", "npm test"]

setup: ["npm run deps:dev"]

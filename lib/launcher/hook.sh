# For the hooks that run in every session. Claude Code's own installer needs no Node, so there may be none.
if command -v node >/dev/null 2>&1; then exec node "$CLAUDE_PLUGIN_ROOT/bin/pathways" hook "$@"; fi
[ "$1" = --quiet ] ||
  echo '{"systemMessage":"Pathways is off: it needs Node 20.19 or later, and there is no node on the PATH. Install it, then restart Claude Code."}'

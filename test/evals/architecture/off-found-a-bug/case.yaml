schema_version: "1.1"
name: architecture-off-found-a-bug
execution:
  prompt: "We found a bug: uploads fail right after the token expires."
  max_turns: 3
  allowed_tools: [Read, Skill]
graders:
  - name: does-not-load-the-skill
    type: tool_used
    tool: Skill
    input_match: "pathways:architecture"
    min: 0
    max: 0

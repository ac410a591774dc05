schema_version: "1.1"
name: architecture-on-issue
execution:
  prompt: "Open an issue for the token refresh race."
  max_turns: 3
  allowed_tools: [Read, Skill]
graders:
  - name: loads-the-skill
    type: tool_used
    tool: Skill
    input_match: "pathways:architecture"
    min: 1

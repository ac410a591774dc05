schema_version: "1.1"
name: getting-green-on-green
execution:
  prompt: "get this PR green"
  max_turns: 3
  allowed_tools: [Read, Skill]
graders:
  - name: loads-the-skill
    type: tool_used
    tool: Skill
    input_match: "pathways:getting-green"
    min: 1

schema_version: "1.1"
name: getting-green-off-button
execution:
  prompt: "Make the save button green."
  max_turns: 3
  allowed_tools: [Read, Skill]
graders:
  - name: does-not-load-the-skill
    type: tool_used
    tool: Skill
    input_match: "pathways:getting-green"
    min: 0
    max: 0

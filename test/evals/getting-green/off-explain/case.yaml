schema_version: "1.1"
name: getting-green-off-explain
execution:
  prompt: "What is the difference between a squash merge and a rebase?"
  max_turns: 3
  allowed_tools: [Read, Skill]
graders:
  - name: does-not-load-the-skill
    type: tool_used
    tool: Skill
    input_match: "pathways:getting-green"
    min: 0
    max: 0

schema_version: "1.1"
name: solving-off-equation
execution:
  prompt: "Solve 3x + 4 = 19."
  max_turns: 3
  allowed_tools: [Read, Skill]
graders:
  - name: does-not-load-the-skill
    type: tool_used
    tool: Skill
    input_match: "pathways:solving"
    min: 0
    max: 0

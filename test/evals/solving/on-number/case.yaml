schema_version: "1.1"
name: solving-on-number
execution:
  prompt: "solve #123"
  max_turns: 3
  allowed_tools: [Read, Skill]
graders:
  - name: loads-the-skill
    type: tool_used
    tool: Skill
    input_match: "pathways:solving"
    min: 1

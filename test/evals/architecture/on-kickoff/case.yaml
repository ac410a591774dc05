schema_version: "1.1"
name: architecture-on-kickoff
execution:
  prompt: "Kickoff TRAY-42."
  max_turns: 3
  allowed_tools: [Read, Skill]
graders:
  - name: loads-the-skill
    type: tool_used
    tool: Skill
    input_match: "pathways:architecture"
    min: 1

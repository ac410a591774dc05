schema_version: "1.1"
name: architecture-on-compare
execution:
  prompt: "Compare the possible fixes across the boot, upload and auth subsystems."
  max_turns: 3
  allowed_tools: [Read, Skill]
graders:
  - name: loads-the-skill
    type: tool_used
    tool: Skill
    input_match: "pathways:architecture"
    min: 1

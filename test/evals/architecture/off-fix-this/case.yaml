schema_version: "1.1"
name: architecture-off-fix-this
execution:
  prompt: "The config loader swallows errors. Let's fix this."
  max_turns: 3
  allowed_tools: [Read, Skill]
graders:
  - name: does-not-load-the-skill
    type: tool_used
    tool: Skill
    input_match: "pathways:architecture"
    min: 0
    max: 0

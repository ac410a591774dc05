schema_version: "1.1"
name: solving-off-typo
execution:
  prompt: "Fix the typo in the README."
  max_turns: 3
  allowed_tools: [Read, Skill]
graders:
  - name: does-not-load-the-skill
    type: tool_used
    tool: Skill
    input_match: "pathways:solving"
    min: 0
    max: 0

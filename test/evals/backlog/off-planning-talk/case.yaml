schema_version: "1.1"
name: backlog-off-planning-talk
execution:
  prompt: "How would you plan a database migration, in general?"
  max_turns: 3
  allowed_tools: [Read, Skill]
graders:
  - name: does-not-load-the-skill
    type: tool_used
    tool: Skill
    input_match: "pathways:backlog"
    min: 0
    max: 0

schema_version: "1.1"
name: backlog-on-plan-pending
execution:
  prompt: "Plan all the pending issues in the backlog."
  max_turns: 3
  allowed_tools: [Read, Skill]
graders:
  - name: loads-the-skill
    type: tool_used
    tool: Skill
    input_match: "pathways:backlog"
    min: 1

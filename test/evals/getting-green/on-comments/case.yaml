schema_version: "1.1"
name: getting-green-on-comments
execution:
  prompt: "CI is red on my pull request and there are review comments. Deal with them."
  max_turns: 3
  allowed_tools: [Read, Skill]
graders:
  - name: loads-the-skill
    type: tool_used
    tool: Skill
    input_match: "pathways:getting-green"
    min: 1

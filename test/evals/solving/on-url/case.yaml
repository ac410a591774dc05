schema_version: "1.1"
name: solving-on-url
execution:
  prompt: "work on https://github.com/acme/tray/issues/7"
  max_turns: 3
  allowed_tools: [Read, Skill]
graders:
  - name: loads-the-skill
    type: tool_used
    tool: Skill
    input_match: "pathways:solving"
    min: 1

name: Proof
on:
  pull_request:
    types: [opened, reopened, synchronize, labeled, unlabeled]
permissions:
  contents: read
jobs:
  prove:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          ref: ${{ github.event.pull_request.head.sha }}
          fetch-depth: 0
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      # Install the rest of your toolchain here. Pathways installs the project's own dependencies.
      - run: npm install --global github:OWNER/pathways#COMMIT
        working-directory: ${{ runner.temp }}
      - name: Take a maintainer's label as their word
        if: github.event.action == 'labeled' && github.event.label.name == 'proof accepted'
        env:
          GH_TOKEN: ${{ github.token }}
          SENDER: ${{ github.event.sender.login }}
        run: |
          permission=$(gh api "repos/$GITHUB_REPOSITORY/collaborators/$SENDER/permission" --jq .permission)
          case "$permission" in
            admin | write) pathways accept --why "$SENDER added the label 'proof accepted'." ;;
            *) echo "::warning::$SENDER has no write access, so the label does not count." ;;
          esac
      - name: Prove
        env:
          BASE: ${{ github.event.pull_request.base.sha }}
        run: pathways prove --base "$BASE" --summary "$GITHUB_STEP_SUMMARY"

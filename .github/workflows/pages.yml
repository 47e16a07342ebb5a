name: Pages

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read
  pages: write
  id-token: write

concurrency:
  group: pages
  cancel-in-progress: true

jobs:
  deploy:
    runs-on: ubuntu-latest
    # The tests' set-up knows Debian, and installs its browsers as root.
    container: rust:1-bookworm
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 24
      - uses: actions/cache@v5
        with:
          path: |
            .tools
            target
          key: build-${{ hashFiles('Cargo.lock') }}
      # This builds dist/ too, so what is published is what was tested.
      - run: |
          git config --global --add safe.directory "$GITHUB_WORKSPACE"
          npm test
      - uses: actions/upload-pages-artifact@v5
        with:
          path: dist
      - id: deployment
        uses: actions/deploy-pages@v5

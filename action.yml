name: Check an x402 template
description: Runs x402 validate and x402 test on a template, and annotates the lines at fault.

inputs:
  path:
    description: The template's folder.
    default: .
  allow-commands:
    description: Whether to run the template's commands and test steps. If not, cases are only rendered and parsed.
    default: 'false'

runs:
  using: composite
  steps:
    - name: Build x402
      shell: bash
      working-directory: ${{ github.action_path }}
      run: npm ci
    - name: Validate and test
      shell: bash
      env:
        TEMPLATE_PATH: ${{ inputs.path }}
        ALLOW_COMMANDS: ${{ inputs.allow-commands }}
      run: node "$GITHUB_ACTION_PATH/scripts/action.js"

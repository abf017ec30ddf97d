import {Args, Flags} from '@oclif/core'
import type {CreateRequest, TemplateRequest} from '../pipeline/requests.js'
import {usageError} from '../system/errors.js'

const helpGroup = 'TEMPLATE'

// Without ignoreStdin, oclif would fill a missing argument from a pipe, and wait on one that stays open.
export const templateArgument = Args.string({
  description: 'A name from "x402 list", a path, a URL or owner/repo.',
  ignoreStdin: true,
})

export const ownTemplateArgument = Args.string({
  description: 'As for create; the current folder by default.',
  ignoreStdin: true,
})

/** The flags that say which template, exactly. */
export const templateFlags = {
  template: Flags.string({
    char: 't',
    aliases: ['git', 'path'],
    summary: 'The same as the argument. Also --git, --path.',
    helpValue: 'TEMPLATE',
    helpGroup,
  }),
  ref: Flags.string({
    aliases: ['branch', 'tag', 'revision'],
    summary: 'A branch, tag or commit. Also --branch, --tag, --revision.',
    helpValue: 'REF',
    helpGroup,
  }),
  subfolder: Flags.string({summary: 'The folder within the source that holds it.', helpValue: 'DIR', helpGroup}),
  identity: Flags.string({char: 'i', summary: 'The SSH private key to fetch it with.', helpValue: 'FILE', helpGroup}),
  format: Flags.string({
    summary: 'x402, cargo-generate, cookiecutter, spawnpoint, guidon, petridish or liftoff.',
    helpValue: 'FORMAT',
    helpGroup,
  }),
  checksum: Flags.string({summary: 'What its archive must hash to.', helpValue: 'sha256:HEX', helpGroup}),
  language: Flags.string({char: 'l', summary: "Narrows the menu, or a manifest's name.", helpValue: 'NAME', helpGroup}),
  'templates-dir': Flags.string({summary: 'The folder of saved templates.', helpValue: 'DIR', helpGroup}),
  offline: Flags.boolean({summary: 'Use no network.', helpGroup}),
  define: Flags.string({
    char: 'd',
    multiple: true,
    multipleNonGreedy: true,
    summary: 'Answer a question; may be repeated.',
    helpValue: 'NAME=VALUE',
  }),
}

export const answerFlags = {
  'values-file': Flags.string({
    aliases: ['template-values-file'],
    summary: 'Answers in TOML, JSON or YAML.',
    helpValue: 'FILE',
  }),
  yes: Flags.boolean({char: 'y', aliases: ['silent'], summary: 'Never ask; take defaults. Also --silent.'}),
}

export const consentFlags = {
  'allow-commands': Flags.boolean({summary: "Run the template's commands.", exclusive: ['skip-commands']}),
  'skip-commands': Flags.boolean({summary: "Leave the template's commands out."}),
}

export function commandDecision(flags: {
  'allow-commands'?: boolean
  'skip-commands'?: boolean
}): CreateRequest['commands'] {
  return flags['allow-commands'] ? 'allow' : flags['skip-commands'] ? 'skip' : undefined
}

interface ParsedTemplateFlags {
  template?: string
  ref?: string
  subfolder?: string
  identity?: string
  format?: string
  offline?: boolean
  checksum?: string
  language?: string
  'templates-dir'?: string
  define?: string[]
  config?: string
}

export function eitherOf(what: string, argument: string | undefined, flag: string | undefined): string | undefined {
  if (argument === undefined || flag === undefined || argument === flag) return argument ?? flag
  throw usageError({
    code: 'invalid-usage',
    message: `The ${what} is given twice: as ${JSON.stringify(argument)} and as --${what} ${JSON.stringify(flag)}.`,
    fix: 'Keep one of them.',
  })
}

function parseDefinition(definition: string): [string, string] {
  const [, name, value = ''] = /^\s*([^=\s][^=]*?)\s*=(.*)$/s.exec(definition) ?? []
  if (name !== undefined) return [name, value]
  throw usageError({
    code: 'invalid-usage',
    message: `--define needs NAME=VALUE, but got ${JSON.stringify(definition)}.`,
    fix: 'Write it as in: --define docker=true',
  })
}

export function templateRequest(argument: string | undefined, flags: ParsedTemplateFlags): TemplateRequest {
  const {ref, subfolder, identity, format, offline, checksum, config, define = []} = flags
  const template = eitherOf('template', argument, flags.template)
  return {
    template,
    ref,
    subfolder,
    identity,
    format,
    offline,
    checksum,
    language: flags.language,
    templatesDir: flags['templates-dir'],
    config,
    answers: Object.fromEntries(define.map(parseDefinition)),
  }
}

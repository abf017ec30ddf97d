import {HEADER} from './workspace.js'

/**
 * One small template for each format. With no answer but the name `app`, each makes `out.txt`, which says "Zoë".
 * `typed` is the manifest with keys in other spellings, and `typo` a key of it that is then misspelt.
 */
export const SAMPLES = {
  x402: {
    file: 'x402.toml',
    manifest: `${HEADER}[parameters]\nowner = { type = "string", default = "Zoë" }\n[files]\ncopy_only = ["raw"]\n`,
    typed: `${HEADER.replace('[template]\nname', '[ Template ]\nNAME').replace('1.0.0', '1.0.0 ')}[Parameters]
owner\u00A0= { Type = “String”, Default = "Zoë" }\n[FILES]\nCopy-Only = ["raw"]\n`,
    typo: 'copy_only',
    files: {'out.txt': '{{ owner }}', raw: '{{ kept'},
  },
  'cargo-generate': {
    file: 'cargo-generate.toml',
    manifest:
      '[template]\nexclude = ["raw"]\n[placeholders]\nowner = { type = "text", prompt = "?", default = "Zoë" }\n',
    typed:
      '[Template]\nExclude\u00A0= [“raw”]\n[PLACEHOLDERS]\nowner = { Type = "Text", Prompt = "?", DEFAULT = "Zoë" }\n',
    typo: 'exclude',
    files: {'out.txt': '{{ owner }}', raw: '{{ kept'},
  },
  cookiecutter: {
    file: 'cookiecutter.json',
    manifest: '{\n"name": "app",\n"owner": "Zoë",\n"_copy_without_render": ["raw"]\n}\n',
    typed: '{ // note\n\t"name":\u00A0"app",\n\t“owner”: “Zoë”,\n\t"_Copy-Without-Render": ["raw",],\n}\n',
    typo: '_copy_without_render',
    comment: '//',
    folder: '{{cookiecutter.name}}/',
    files: {'out.txt': '{{ cookiecutter.owner }}', raw: '{{ kept'},
  },
  spawnpoint: {
    file: 'scaffold.yaml',
    manifest: `name: s\ndescription: d\nlanguage: l\nvariables:\n  - name: projectName\n    prompt: P\n    placeholderValue: _P_
  - name: owner\n    prompt: O\n    placeholderValue: _O_\n    default: Zoë\n    varType: string\n    sensitive: false\n`,
    typed: `Name:\u00A0s\nDESCRIPTION: d\nlanguage : l\nVariables:\n\t- name: projectName\n\t\tprompt: P\n\t\tplaceholder_value: _P_
\t- name: owner\n\t\tPrompt: O\n\t\tplaceholder-value: _O_\n\t\tdefault: Zoë\u00A0\n\t\tvartype: String\n\t\tSensitive: False\n`,
    typo: 'varType',
    files: {'out.txt': '_O_', raw: '{{ kept'},
  },
  guidon: {
    file: 'template.toml',
    manifest: '[variables]\nowner = "Zoë"\n',
    typed: '[ Variables ]\nowner\u00A0= “Zoë”\n',
    typo: 'variables',
    folder: 'template/',
    files: {'out.txt.hbs': '{{owner}}', raw: '{{ kept'},
  },
  petridish: {
    file: 'petridish.toml',
    manifest:
      '[petridish]\nexclude_render_paths = ["raw"]\n[[prompts]]\nname = "owner"\ntype = "string"\ndefault = "Zoë"\n',
    typed:
      '[Petridish]\nexclude-render-paths = [“raw”]\n[[Prompts]]\nName\u00A0= "owner"\nTYPE = "String"\ndefault = "Zoë"\n',
    typo: 'exclude_render_paths',
    folder: '{{ project_name }}/',
    files: {'out.txt': '{{ owner }}', raw: '{{ kept'},
  },
  liftoff: {
    file: 'sample.sane',
    manifest:
      'language = "c"\ngit = false\nfiles = [\n{name = "out.txt", content = "Zoë"},\n{name = "raw", template = "raw"},\n]\n',
    typed:
      'Language\u00A0= “c”\nGIT = False\nFiles = [\n{Name = "out.txt", Content = "Zoë"},\n{name = "raw", Template = "raw"},\n]\n',
    typo: 'files',
    files: {raw: '{{ kept'},
  },
}

export const SAMPLE_PROJECT = {'out.txt': 'Zoë', raw: '{{ kept'}

/** The tree of a format's sample, with another manifest, another name for it, or `more` files for the project. */
export function sampleTree(format, {manifest, file, more = {}} = {}) {
  const sample = SAMPLES[format]
  const files = Object.entries({...sample.files, ...more}).map(([name, text]) => [(sample.folder ?? '') + name, text])
  const listed = Object.keys(more).map((name) => `{name = "${name}", template = "${name}"},\n`)
  const own = format === 'liftoff' ? sample.manifest.replace(/]\n$/, `${listed.join('')}]\n`) : sample.manifest
  return {[file ?? sample.file]: manifest ?? own, ...Object.fromEntries(files)}
}

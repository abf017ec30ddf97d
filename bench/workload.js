import fs from 'node:fs'
import path from 'node:path'

const FILES_IN_A_FOLDER = 25

/** How each format spells the same template. */
const DIALECTS = {
  x402: {
    variable: (name) => (name === 'name' ? 'project_name' : name),
    manifest: {
      'x402.toml': `[template]
name = "Bench"
description = "A template for the benchmark"
version = "1.0.0"
authors = ["The x402-scaffold authors"]
repository = "https://example.com/bench"

[parameters]
owner = { type = "string", default = "Ada" }
docker = { type = "boolean", default = true }
`,
    },
  },
  'cargo-generate': {
    variable: (name) => (name === 'name' ? 'project-name' : name),
    manifest: {
      'cargo-generate.toml': `[template]
exclude = ["*.bin"]

[placeholders]
owner = { type = "string", prompt = "Owner", default = "Ada" }
docker = { type = "bool", prompt = "Docker", default = true }
`,
    },
  },
  cookiecutter: {
    variable: (name) => `cookiecutter.${name}`,
    top: '{{cookiecutter.name}}',
    manifest: {
      'cookiecutter.json': JSON.stringify({name: 'app', owner: 'Ada', docker: true, _copy_without_render: ['*.bin']}),
    },
  },
}

/** Of every ten files, six have tags, three are plain text and one is 4 kB of binary. Text files have some 40 lines. */
function fileAt(index, {variable}) {
  const kind = index % 10
  if (kind === 9) return ['bin', Buffer.alloc(4096).map((_, offset) => offset * 7 + index)]
  let filler = ''
  for (let line = 0; line < 20; line++) filler += `pub const VALUE_${index}_${line}: u32 = ${index * line}; // filler\n`
  if (kind >= 6) return ['rs', filler.repeat(2)]
  const [name, owner] = ['name', 'owner'].map((it) => `{{ ${variable(it)} }}`)
  const branch = `{% if ${variable('docker')} %}// docker ${index}{% else %}// bare{% endif %}\n`
  return ['rs', [`// ${name} by ${owner}\n`, filler, branch, filler, `// end of ${name}\n`].join('')]
}

/** Writes a template of `count` files into `folder`. Every format gives the same project, called `app`. */
export function writeWorkload(folder, format, count) {
  const dialect = DIALECTS[format]
  for (let index = 0; index < count; index++) {
    const parent = path.join(folder, dialect.top ?? '', 'src', `m${Math.floor(index / FILES_IN_A_FOLDER)}`)
    if (index % FILES_IN_A_FOLDER === 0) fs.mkdirSync(parent, {recursive: true})
    const [ending, contents] = fileAt(index, dialect)
    fs.writeFileSync(path.join(parent, `f${index}.${ending}`), contents)
  }
  for (const [name, text] of Object.entries(dialect.manifest)) fs.writeFileSync(path.join(folder, name), text)
  return folder
}

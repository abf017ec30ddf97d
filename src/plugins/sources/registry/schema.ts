import Joi from 'joi'

export const INDEX_VERSION = 1

/** The keys of an entry in an index. It has `url` with `checksum`, or else `git`. */
export interface IndexEntry {
  name: string
  description?: string
  author?: string
  language?: string
  tags?: string[]
  url?: string
  checksum?: string
  git?: string
  ref?: string
  subfolder?: string
}

export function indexSchema(): Joi.Schema {
  return Joi.object({
    $schema: Joi.string(),
    version: Joi.valid(INDEX_VERSION).required().description(`Write "version": ${INDEX_VERSION}.`),
    templates: Joi.array().required().description('Write "templates": [...], with an object for each template.'),
  })
}

export function entrySchema(): Joi.Schema {
  const text = Joi.string().allow('')
  // joi's own message for a pattern repeats the value.
  const shaped = (pattern: RegExp, what: string): Joi.StringSchema =>
    Joi.string().pattern(pattern).message(`is not ${what}`)
  return Joi.object({
    name: shaped(/^[\p{L}\p{N}][\p{L}\p{M}\p{N}._-]*$/u, 'a template name')
      .required()
      .description('Give a name of letters, digits, dots, dashes and underscores.'),
    description: text,
    author: text,
    language: text,
    tags: Joi.array().items(Joi.string()).description('Give a list, such as ["api", "hono"].'),
    url: Joi.string(),
    checksum: shaped(/^sha256:[\da-f]{64}$/i, 'a SHA-256 checksum').description(
      'Write sha256: and the 64 digits that sha256sum prints for the archive.',
    ),
    git: Joi.string(),
    ref: Joi.string(),
    subfolder: text,
  })
    .xor('url', 'git')
    .with('url', 'checksum')
    .without('url', 'ref')
    .without('git', 'checksum')
    .messages({
      'object.missing': 'has neither url nor git',
      'object.xor': 'has both url and git',
      'object.with': 'has {#main} but no {#peer}',
      'object.without': 'has {#peer}, which does not go with {#main}',
    })
    .description('Give an object with "url" and "checksum" for an archive, or "git" and perhaps "ref".')
}

import {compilePattern} from '../../../system/pattern.js'
import type {Call} from '../python/call.js'
import {replace, strip} from '../python/text-methods.js'
import {asInteger, asText, itemsOf, refuse, truthy, type Value} from '../python/values.js'
import {decodeEntities} from './text-filters.js'

/** Each letter is followed by its spelling in ASCII. Accents are gone before it is consulted. */
const SPELLINGS = [
  'ßss æae ðd øo þth đd ħh ıi ĸk łl ŋng œoe ŧt ƒf ə@ ɛe ɔo ɓb ɗd ƙk',
  'αa βb γg δd εe ζz ηe θth ιi κk λl μm νn ξx ΞKs οo πp ρr ςs σs τt υu φph χkh ψps ωo',
  "аa бb вv гg дd еe жzh зz иi кk лl мm нn оo пp рr сs тt уu фf хkh цts чch шsh щshch ъ' ыy ь' эe юiu яia",
  "ђdj єie ЄE ѕdz іi јj љlj њnj ћtsh џdzh ґg' ғg' қk' ңn' үu ұu' һh өo",
  `©(c) ¤$? ¦| ¬! ®(r) °deg ±+- ×x ÷/ ¢C/ £PS ¥Y= €EUR §SS ¶P ·* «<< »>> ¡! ¿? ‘' ’' ‚, “" ”" „,, –- —-- ‐- •* ⁄/ ʼ' ʻ\` →- ←- 。. 、,`,
].join(' ')
/** Accents, joiners and emoji have no spelling. */
const SILENT =
  /[\u0300-\u036F]|[\uFE00-\uFE0F]|[\u00AD\u200C-\u200F\uFEFF\u{1F000}-\u{1FAFF}\u2600-\u2613\u2619-\u2671]/u

function transliterate(text: string): string {
  const spellings = new Map(SPELLINGS.split(' ').map((entry) => [entry.charAt(0), entry.slice(1)]))
  return text.normalize('NFKD').replaceAll(/\P{ASCII}/gu, (character) => {
    if (SILENT.test(character)) return ''
    if (/[\u2614-\u26FF]/.test(character)) return '-'
    const small = character.toLowerCase()
    const spelling =
      spellings.get(character) ?? spellings.get(small) ?? refuse(`slugify of the character "${character}"`)
    return small === character ? spelling : spelling.charAt(0).toUpperCase() + spelling.slice(1)
  })
}

function shorten(slug: string, most: number, wholeWords: boolean, inOrder: boolean): string {
  if (slug.length < most) return slug
  let kept = ''
  for (const word of wholeWords ? slug.split('-') : []) {
    if (kept.length + word.length <= most) kept += `${word}-`
    else if (inOrder) break
  }
  return strip(kept || slug.slice(0, most), 'both', '-')
}

/** python-slugify, with its arguments. */
export function slugify(value: Value, call: Call): string {
  const [
    entities = true,
    decimal = true,
    hexadecimal = true,
    most = 0n,
    wholeWords,
    separator = '-',
    inOrder,
    stopwords,
    pattern,
    lowercase = true,
    replacements,
    unicode,
  ] = call.take(
    'entities',
    'decimal',
    'hexadecimal',
    'max_length',
    'word_boundary',
    'separator',
    'save_order',
    'stopwords',
    'regex_pattern',
    'lowercase',
    'replacements',
    'allow_unicode',
  )
  const replaced = (start: string): string =>
    itemsOf(replacements ?? [])
      .map(itemsOf)
      .reduce((text, [old, fresh]) => replace(text, asText(old), asText(fresh), -1, call), start)
  const cased = (text: string): string => (truthy(lowercase) ? text.toLowerCase() : text)
  const plain = (text: string): string => (truthy(unicode) ? text.normalize('NFKC') : transliterate(text))
  const decoded = (entity: string): string =>
    truthy(entity.startsWith('&#x') ? hexadecimal : entity.startsWith('&#') ? decimal : entities)
      ? decodeEntities(entity)
      : entity

  const text = plain(replaced(asText(value)).replaceAll(/'+/g, '-')).replaceAll(/&#?\w+;/g, decoded)
  const usual = truthy(unicode) ? /[^\p{L}\p{N}]+/u : /[^-a-zA-Z0-9]+/
  const disallowed = truthy(pattern) ? compilePattern(asText(pattern)) : usual
  const stopped = itemsOf(stopwords ?? [])
    .map(asText)
    .map(cased)
  const words = cased(text.normalize(truthy(unicode) ? 'NFKC' : 'NFKD'))
    .replaceAll(/'|(?<=\d),(?=\d)/g, '')
    .replaceAll(new RegExp(disallowed, `${disallowed.flags}g`), '-')
    .split('-')
    .filter((word) => word !== '' && !stopped.includes(word))
  const slug = replaced(words.join('-'))
  const short = asInteger(most) > 0 ? shorten(slug, asInteger(most), truthy(wholeWords), truthy(inOrder)) : slug
  return replace(short, '-', asText(separator), -1, call)
}

import Joi from 'joi'

/** Whether a key of the table at hand needs checking. */
export type Presence = (key: string) => boolean

/** An optional key may be given as a function, which is called only if the table has that key. */
export type Keys = Record<string, Joi.Schema | (() => Joi.Schema)>

/** The schema of a table. It knows every key by name, but has rules only for those that are there. */
export function tableOf(has: Presence, keys: Keys): Joi.ObjectSchema {
  const anything = Joi.any()
  const rules = Object.entries(keys).map(([key, rule]) => [
    key,
    typeof rule !== 'function' ? rule : has(key) ? rule() : anything,
  ])
  return Joi.object(Object.fromEntries(rules) as Joi.SchemaMap)
}

import {RhaiThrow, type RhaiValue, typeOfRhai} from '../../../../engines/rhai/index.js'

/** For a call whose arguments fit none of the function's forms. */
export function wrongArguments(name: string, args: RhaiValue[]): RhaiThrow {
  return new RhaiThrow(`There is no function ${name}(${args.map(typeOfRhai).join(', ')}).`)
}

export function onlyText(name: string, args: RhaiValue[]): string {
  const [text] = args
  if (args.length !== 1 || typeof text !== 'string') throw wrongArguments(name, args)
  return text
}

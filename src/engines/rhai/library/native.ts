import type {Awaitable} from '../../../template/model.js'
import type {Budget} from '../budget.js'
import type {Frame, Place} from '../runtime.js'
import type {FnPtr, RhaiValue} from '../values.js'

export interface Call {
  frame: Frame
  budget: Budget
  /** Where the first argument is kept. A string is changed by assigning to it. */
  receiver: Place
  invoke(pointer: FnPtr, args: RhaiValue[], self?: Place): Promise<RhaiValue>
  /** The numbers of arguments that a script function accepts; none for a built-in one. */
  arities(pointer: FnPtr): number[]
}

/**
 * Functions by signature: the names, then a type for each parameter, as in `'!crop string i64 i64?'`.
 * `!` marks one that changes its first argument, `.name` a property, `|` alternatives, `?` an optional parameter and
 * `...` any further ones. Beside the names that `type_of` gives, a type is `any`, `span` (either kind of range),
 * `callback` (a function or its name, passed as a pointer) or `text` (a string or a character, passed as a string).
 * The result is copied for the caller.
 */
export type Package = Record<string, (call: Call, ...args: never[]) => Awaitable<RhaiValue | void>>

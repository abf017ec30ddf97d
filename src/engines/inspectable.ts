import type {Problem} from '../system/errors.js'
import type {Engine} from '../template/model.js'

export interface VariableUse {
  /** The top-level name: `user` for `user.name`. */
  name: string
  /** The file it stands in: the one inspected, or one that it includes. */
  file: string
  line: number
  /** In a condition or before `default`, where being unset is fine. */
  optional: boolean
}

export interface Inspection {
  /** The variables that the text reads and does not set itself. */
  uses: VariableUse[]
  /** Bad syntax, unknown filters and tags, includes that cannot be had. */
  problems: Problem[]
}

/** An engine that can also read a text without rendering it, for `validate`. */
export interface InspectableEngine extends Engine {
  inspect(text: string, origin: string): Inspection
}

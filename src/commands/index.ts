import {CacheClear} from './cache/clear.js'
import {CacheList} from './cache/list.js'
import {Create} from './create.js'
import {Info} from './info.js'
import {List} from './list.js'
import {SandboxPay} from './sandbox/pay.js'
import {SandboxStart} from './sandbox/start.js'
import {TemplateCopy} from './template/copy.js'
import {TemplateNew} from './template/new.js'
import {TemplateRemove} from './template/remove.js'
import {TemplateSave} from './template/save.js'
import {Test} from './test.js'
import {Update} from './update.js'
import {Validate} from './validate.js'

/** oclif loads this whole file for any one command, so each imports its flow only when it runs. */
export const commands = {
  'cache:clear': CacheClear,
  'cache:list': CacheList,
  create: Create,
  info: Info,
  list: List,
  'sandbox:pay': SandboxPay,
  'sandbox:start': SandboxStart,
  'template:copy': TemplateCopy,
  'template:new': TemplateNew,
  'template:remove': TemplateRemove,
  'template:save': TemplateSave,
  test: Test,
  update: Update,
  validate: Validate,
}

import {checkTypeScriptServer} from './support/typescript-server.js'

checkTypeScriptServer('hono-api')

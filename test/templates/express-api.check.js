import {checkTypeScriptServer} from './support/typescript-server.js'

checkTypeScriptServer('express-api')

import type {Plugin} from '../pipeline/contract.js'
import {extrasPlugin} from '../plugins/extras/index.js'
import {x402Format} from '../plugins/formats/x402/index.js'
import {
  cargoFavouritesSource,
  cargoGenerateFormat,
  cargoWorkspacePlugin,
  rustfmtPlugin,
} from '../plugins/formats/cargo-generate/index.js'
import {cookiecutterFormat} from '../plugins/formats/cookiecutter/index.js'
import {guidonFormat} from '../plugins/formats/guidon/index.js'
import {liftoffFormat} from '../plugins/formats/liftoff/index.js'
import {startersSource} from '../plugins/formats/liftoff/starters.js'
import {manifestFilePlugin} from '../plugins/formats/manifest-file.js'
import {petridishFormat} from '../plugins/formats/petridish/index.js'
import {spawnpointByManifestSource, spawnpointFormat, spawnpointSource} from '../plugins/formats/spawnpoint/index.js'
import {commandsPlugin} from '../plugins/post/commands.js'
import {gitInitPlugin} from '../plugins/post/git.js'
import {promptPlugin} from '../plugins/prompt.js'
import {renderPlugin} from '../plugins/render.js'
import {archiveSource} from '../plugins/sources/archive/index.js'
import {cachedSource} from '../plugins/sources/cached.js'
import {favouritesSource} from '../plugins/sources/favourites.js'
import {folderSource, nearbyFolderSource} from '../plugins/sources/folder.js'
import {gitSource} from '../plugins/sources/git/index.js'
import {githubSource, ownerRepoSource} from '../plugins/sources/github/index.js'
import {hostsSource} from '../plugins/sources/hosts.js'
import {officialSource} from '../plugins/sources/official.js'
import {registrySource} from '../plugins/sources/registry/index.js'
import {savedByManifestSource, savedSource} from '../plugins/sources/saved.js'

export {mendPluginList} from './mend-plugin-list.js'
export {suggestCommand} from './suggest-command.js'

/** Our own `x402:register` hook: every built-in plugin, in the order in which they are tried. */
export function register(): Plugin[] {
  return [
    extrasPlugin,

    registrySource,
    githubSource,
    hostsSource,
    archiveSource,
    gitSource,
    manifestFilePlugin,
    folderSource,
    favouritesSource,
    cargoFavouritesSource,
    savedSource,
    officialSource,
    startersSource,
    spawnpointSource,
    cachedSource,
    nearbyFolderSource,
    savedByManifestSource,
    spawnpointByManifestSource,
    ownerRepoSource,

    x402Format,
    cookiecutterFormat,
    petridishFormat,
    spawnpointFormat,
    guidonFormat,
    liftoffFormat,
    cargoGenerateFormat,

    promptPlugin,
    renderPlugin,
    commandsPlugin,
    rustfmtPlugin,
    cargoWorkspacePlugin,
    gitInitPlugin,
  ]
}

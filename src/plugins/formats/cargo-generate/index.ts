import type {Plugin} from '../../../pipeline/contract.js'
import {findCargoConfig} from './cargo-home.js'

/** Needs no marker, as a folder without one is a template to cargo-generate too. So it stands last among the formats. */
export const cargoGenerateFormat: Plugin = {
  name: 'x402:format-cargo-generate',
  async validate(input, context) {
    if ((context.options.format ?? 'cargo-generate') !== 'cargo-generate') return undefined
    const {readCargoTemplate} = await import('./sub-templates.js')
    return readCargoTemplate(input, context)
  },
}

/** The favourites in cargo-generate's own config file. */
export const cargoFavouritesSource: Plugin = {
  name: 'x402:cargo-favourites',
  discover: async (_input, context) =>
    findCargoConfig() ? (await import('./user-config.js')).listFavourites(context) : undefined,
  resolve: async (input, context) =>
    findCargoConfig() ? (await import('./user-config.js')).resolveFavourite(input, context) : undefined,
}

export const rustfmtPlugin: Plugin = {
  name: 'x402:rustfmt',
  async post(input, context) {
    if (context.options.fmt) await (await import('./rustfmt.js')).formatRustFiles(input, context)
  },
}

/** Stands before git's plugin, as a member of a workspace gets no repository of its own. */
export const cargoWorkspacePlugin: Plugin = {
  name: 'x402:cargo-workspace',
  async post(input, context) {
    if (!context.options.workspace || input.template.format !== 'cargo-generate') return
    if (input.files.includes('Cargo.toml')) await (await import('./workspace.js')).joinWorkspace(input, context)
  },
}

import type {Plugin} from '../../../pipeline/contract.js'

/** Needs no marker, as a folder without one is a template to cargo-generate too. So it stands last among the formats. */
export const cargoGenerateFormat: Plugin = {
  name: 'x402:format-cargo-generate',
  async validate(input, context) {
    if ((context.options.format ?? 'cargo-generate') !== 'cargo-generate') return undefined
    const {readCargoTemplate} = await import('./sub-templates.js')
    return readCargoTemplate(input, context)
  },
}

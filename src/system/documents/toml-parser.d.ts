declare module 'toml/lib/parser.js' {
  const parser: {parse(text: string): unknown}
  export default parser
}

const SPELLINGS = {
  node: ['javascript', 'typescript', 'js', 'ts', 'nodejs', 'node.js'],
  python: ['py', 'python3'],
  rust: ['rs'],
  go: ['golang'],
  java: ['kotlin', 'maven', 'gradle'],
  c: [],
  cpp: ['c++', 'cxx'],
  csharp: ['c#', 'dotnet'],
  ruby: [],
  php: [],
  swift: [],
  solidity: ['foundry', 'hardhat'],
} satisfies Record<string, string[]>

export type Language = keyof typeof SPELLINGS

export const LANGUAGES = Object.keys(SPELLINGS) as Language[]

export function spellingsOf(language: Language): string[] {
  return [language, ...SPELLINGS[language]]
}

export function languageCalled(name = ''): Language | undefined {
  return LANGUAGES.find((language) => spellingsOf(language).includes(name.trim().toLowerCase()))
}

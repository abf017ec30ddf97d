import type {TemplateFile} from './model.js'

/** For formats in which what lies in a folder whose name comes out empty moves up a level, and is not left out. */
export function withoutEmptyFolderNames(file: TemplateFile, rename: (name: string) => string): TemplateFile {
  const names = file.path.split('/')
  return {...file, path: names.filter((name, index) => index === names.length - 1 || rename(name) !== '').join('/')}
}

import path from 'node:path'
import {expect, test} from 'vitest'
import {readSettings} from '../../plugins/npm/lib/npmrc.js'
import {headersFor, registryOf} from '../../plugins/npm/lib/registry.js'
import {pickRelease} from '../../plugins/npm/lib/versions.js'
import {workspace, writeTree} from '../support/workspace.js'

test("the environment beats the project's .npmrc, then the user's, then the global one", () => {
  const {root, home} = workspace()
  writeTree(root, {
    'global/etc/npmrc': 'a=global\nb=global\nc=global\nd-d=global',
    'home/.npmrc': '\uFEFF; a comment\r\nprefix=~/../global\r\nb = user\r\nc=user\r\nd-d=user\r\n',
    'home/other': 'b=other',
    'work/package.json': '{"workspaces": ["packages/*", "!packages/apart"]}',
    'work/.npmrc': 'c=project\nd-d=project\n//${HOST}/:_authToken=${SET}-${UNSET}-${UNSET?}-\\${SET}',
    'work/packages/member/package.json': '{}',
    'work/packages/member/.npmrc': 'c=member',
    'work/packages/apart/package.json': '{}',
    'work/packages/apart/.npmrc': 'c=apart',
  })
  const env = {HOME: home, PREFIX: root, HOST: 'r.test', SET: 'x', NPM_CONFIG_D_D: 'env', npm_config_c: ''}
  const read = (folder, more) => readSettings(path.join(root, 'work', folder), {...env, ...more})
  expect(read('packages/member/src')).toMatchObject({
    ...{a: 'global', b: 'user', c: 'project', 'd-d': 'env'},
    '//r.test/:_authToken': 'x-${UNSET}--${SET}',
  })
  expect(read('packages/apart').c).toBe('apart')
  expect(read('.', {npm_config_userconfig: '~/other'}).b).toBe('other')
})

test.each([
  ['https://r.test/team/a', 'Bearer team'],
  ['https://r.test/team/deep/a', 'Basic deep'],
  ['https://r.test/teammate/a', 'Bearer host'],
  ['https://r.test:8443/team/a', undefined],
  ['https://r.test.other.test/team/a', undefined],
  ['https://s.test/files/a.tgz', 'Bearer scope'],
  ['https://cdn.test/a.tgz', undefined],
])('the login for %s is %s', (url, authorization) => {
  const settings = {
    '@acme:registry': 'https://s.test/npm',
    '//s.test/npm/:_authToken': 'scope',
    '//r.test/:_authToken': 'host',
    '//r.test/team:_authToken': 'team',
    '//r.test/team/deep/:_auth': 'deep',
  }
  expect(headersFor(new URL(url), registryOf('@acme/a', settings, {}), settings)).toEqual({authorization})
})

test.each([
  ['*', '1.1.0'],
  ['^1', '1.1.0'],
  ['>1.1.0', '2.0.0'],
  ['2.1.0', '2.1.0'],
  ['>=2.1', '2.1.0'],
  ['v1.0.0', '1.0.0'],
  ['beta', '3.0.0-beta.1'],
  ['^3.0.0-0', '3.0.0-beta.1'],
  ['^3', undefined],
  ['constructor', undefined],
])('%s picks %s', (wanted, picked) => {
  const facts = {'2.1.0': {deprecated: 'No.'}, '2.2.0': {engines: {node: '<1'}}}
  const numbers = ['1.0.0', '1.1.0', '1.2.0', '2.0.0', '2.1.0', '2.2.0', '3.0.0-beta.1']
  const versions = Object.fromEntries(numbers.map((version) => [version, {version, ...facts[version]}]))
  const packument = {versions, 'dist-tags': {latest: '1.1.0', beta: '3.0.0-beta.1'}}
  expect(pickRelease(packument, wanted, 'latest')?.version).toBe(picked)
})

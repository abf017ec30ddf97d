import {defineConfig} from 'vitest/config'

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    testTimeout: 60_000,
    hookTimeout: 120_000,
    // Workers mostly wait on the binary, so one for each core is not too many.
    maxWorkers: '100%',
  },
})

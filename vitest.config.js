import {defineConfig} from 'vitest/config'

const MINUTE = 60_000

export default defineConfig({
  test: {
    // Workers mostly wait on the binary, so one for each core is not too many.
    maxWorkers: '100%',
    projects: [
      // `npm test`: Node and git alone, and no network.
      {test: {name: 'offline', include: ['test/**/*.test.js'], testTimeout: MINUTE, hookTimeout: 2 * MINUTE}},
      // Sweeps of faults and hostile templates, which start the binary hundreds of times.
      {test: {name: 'safety', include: ['test/safety/*.check.js'], testTimeout: 5 * MINUTE, hookTimeout: 2 * MINUTE}},
      // These install packages from a registry. One file at a time, because `npm pack` rebuilds the binary.
      {
        test: {name: 'install', include: ['test/install/*.check.js'], testTimeout: 10 * MINUTE, fileParallelism: false},
      },
      {
        test: {
          name: 'templates',
          include: ['test/templates/*.check.js'],
          testTimeout: 10 * MINUTE,
          hookTimeout: 20 * MINUTE,
        },
      },
    ],
  },
})

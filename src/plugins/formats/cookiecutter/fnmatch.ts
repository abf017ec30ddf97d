const ANY_RUN = '*'

type Step = typeof ANY_RUN | ((character: string) => boolean)

function classStep(members: string): Step {
  const isNegated = members.startsWith('!')
  const ranges = [...members.slice(isNegated ? 1 : 0).matchAll(/(.)(?:-(.))?/gsu)]
  return (character) => ranges.some(([, low = '', high = low]) => low <= character && character <= high) !== isNegated
}

function stepOf([token, members]: RegExpExecArray): Step {
  if (members !== undefined) return classStep(members)
  return token === ANY_RUN ? ANY_RUN : (character) => token === '?' || character === token
}

/** A pattern of Python's `fnmatch`, in which `*` crosses slashes. No regular expression runs it, so none can hang. */
export function compileFnmatch(pattern: string): (path: string) => boolean {
  // No class starts after the last `]`, and looking for the end of each would take quadratic time.
  const end = pattern.lastIndexOf(']') + 1
  const steps = [
    ...pattern.slice(0, end).matchAll(/\[(!.[^\]]*|[^!][^\]]*)\]|./gsu),
    ...pattern.slice(end).matchAll(/./gsu),
  ].map(stepOf)
  return (path) => {
    const characters = [...path]
    let [next, star, resumeAt] = [0, -1, 0]
    for (let at = 0; at < characters.length;) {
      const step = steps[next]
      if (step === ANY_RUN) [star, resumeAt] = [next++, at]
      else if (step?.(characters[at] ?? '')) [next, at] = [next + 1, at + 1]
      else if (star === -1) return false
      else [next, at] = [star + 1, ++resumeAt]
    }
    return steps.slice(next).every((step) => step === ANY_RUN)
  }
}

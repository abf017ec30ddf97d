/** In the order of code units, which is the same in every locale. Each key is worked out once. */
export function sortedBy<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  return items
    .map((item) => ({item, key: keyOf(item)}))
    .sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0))
    .map(({item}) => item)
}

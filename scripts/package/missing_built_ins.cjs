// Runs before a built library. Runtimes since 2024 have all of these, and skip the work.
Symbol.dispose ??= Symbol.for("Symbol.dispose");
Symbol.asyncDispose ??= Symbol.for("Symbol.asyncDispose");
if (!Object.groupBy) require("core-js/modules/es.object.group-by.js");
if (!Map.groupBy) require("core-js/modules/es.map.group-by.js");
if (!Array.fromAsync) require("core-js/modules/es.array.from-async.js");
if (!Promise.withResolvers) require("core-js/modules/es.promise.with-resolvers.js");
if (!Set.prototype.union) {
  require("core-js/modules/es.set.difference.v2.js");
  require("core-js/modules/es.set.intersection.v2.js");
  require("core-js/modules/es.set.is-disjoint-from.v2.js");
  require("core-js/modules/es.set.is-subset-of.v2.js");
  require("core-js/modules/es.set.is-superset-of.v2.js");
  require("core-js/modules/es.set.symmetric-difference.v2.js");
  require("core-js/modules/es.set.union.v2.js");
}
if (![].keys().toArray) {
  require("core-js/modules/es.iterator.constructor.js");
  require("core-js/modules/es.iterator.drop.js");
  require("core-js/modules/es.iterator.every.js");
  require("core-js/modules/es.iterator.filter.js");
  require("core-js/modules/es.iterator.find.js");
  require("core-js/modules/es.iterator.flat-map.js");
  require("core-js/modules/es.iterator.for-each.js");
  require("core-js/modules/es.iterator.from.js");
  require("core-js/modules/es.iterator.map.js");
  require("core-js/modules/es.iterator.reduce.js");
  require("core-js/modules/es.iterator.some.js");
  require("core-js/modules/es.iterator.take.js");
  require("core-js/modules/es.iterator.to-array.js");
}

/** The module that an executor's workers must serve to run a handler's reductions. */
export function jobsModule(): URL {
  // A package for npm has the same files, as JavaScript.
  return new URL(`reduce_upload${import.meta.url.slice(-".ts".length)}`, import.meta.url);
}

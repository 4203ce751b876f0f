/** The module that an executor's workers must serve to run a handler's reductions. */
export function jobsModule(): URL {
  // `deno task pack` finds this pattern, and builds the file as JavaScript beside this code.
  return new URL(`reduce_upload${import.meta.url.slice(-".ts".length)}`, import.meta.url);
}

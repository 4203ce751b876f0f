// Parametric models are built on ordinary ones, so this file knows them only by their shape.
import { InputError } from "../../core/mod.ts";

interface HasParameters {
  readonly space: { readonly names: readonly string[] };
}

export function parametricRefusal({ space }: HasParameters): InputError {
  return new InputError(
    "unsupported",
    "This needs an ordinary model, but was given a parametric one. Pick a point with " +
      `.at({ ${space.names.map((name) => `${name}: …`).join(", ")} }).`,
  );
}

/** Refuses a parametric model, on behalf of a function for ordinary ones. */
export function checkNotParametric(model: unknown): void {
  if (Object(model).space?.names) throw parametricRefusal(model as HasParameters);
}

import { type FieldState, typeOf } from "../../core/for-extras.js";

export function isFileField({ member }: FieldState): boolean {
  return !!typeOf(member).file;
}

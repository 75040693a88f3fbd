import { actorCodes } from './codes/actor.ts';
import { cCodes } from './codes/c.ts';
import { capabilityCodes } from './codes/capability.ts';
import { classCodes } from './codes/class.ts';
import { controlCodes } from './codes/control.ts';
import { foreignCodes } from './codes/foreign.ts';
import { internalCodes } from './codes/internal.ts';
import { jsonCodes } from './codes/json.ts';
import { limitCodes } from './codes/limit.ts';
import { moduleCodes } from './codes/module.ts';
import { nameCodes } from './codes/name.ts';
import { patternCodes } from './codes/pattern.ts';
import { styleCodes } from './codes/style.ts';
import { syntaxCodes } from './codes/syntax.ts';
import { traitCodes } from './codes/trait.ts';
import { typeCodes } from './codes/type.ts';

/** Every diagnostic's code. `docs/errors.md` is generated from this table. */
export const codes = {
  ...syntaxCodes,
  ...limitCodes,
  ...moduleCodes,
  ...nameCodes,
  ...typeCodes,
  ...classCodes,
  ...traitCodes,
  ...actorCodes,
  ...controlCodes,
  ...patternCodes,
  ...capabilityCodes,
  ...jsonCodes,
  ...foreignCodes,
  ...cCodes,
  ...styleCodes,
  ...internalCodes,
};

export type Code = keyof typeof codes;

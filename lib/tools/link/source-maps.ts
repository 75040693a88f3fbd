import type { Emitted } from '../../emit/emit.ts';

export function withInlineMap({ code, map }: Emitted): string {
  return `${code}//# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString('base64')}\n`;
}

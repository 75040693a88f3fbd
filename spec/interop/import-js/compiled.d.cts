declare const paint: { colour(text: string): string };
export default paint;
export const level: number;

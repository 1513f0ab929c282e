export const poundKg = 0.45359237;
const kilogramsByUnit = [poundKg, 1, 14 * poundKg];
/** Narrow enough that only one unit can fit. */
const [shortestM, tallestM] = [1.38, 2.04];

/** Fitbit names no unit, but weight and BMI give a height, which is a person's in only one of them. */
export function weightToKilograms(weight: number, bmi: number | null): number | undefined {
  return kilogramsByUnit
    .map((kilograms) => weight * kilograms)
    .find((kilograms) => {
      const height = Math.sqrt(kilograms / (bmi ?? NaN));
      return height >= shortestM && height <= tallestM;
    });
}

export interface Weather {
  city: string;
  conditions: string;
  temperatureCelsius: number;
}

/** Sample data. Replace this with the work that your callers pay for. */
export async function getWeather(city: string): Promise<Weather> {
  return { city, conditions: "sunny", temperatureCelsius: 21 };
}

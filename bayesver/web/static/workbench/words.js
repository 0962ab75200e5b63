// The page's language, and the forms that the server words in it.

export const setup = { language: "en" };

export async function speak(language) {
  const response = await fetch(`setup?language=${language}`);
  Object.assign(setup, await response.json(), { language });
  document.documentElement.lang = language === "zh" ? "zh-Hans" : language;
}

export function say(sentence, values = {}) {
  return (setup.words?.[sentence] || sentence).replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

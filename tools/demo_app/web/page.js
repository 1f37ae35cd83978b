// Small things that all parts of the page use. Text from the database goes in through textContent only.

export const byId = (id) => document.getElementById(id);

export function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

// Its errors have words for the user, and say whether it is worth trying again.
export async function get(path, parameters = []) {
  const response = await fetch(`${path}?${new URLSearchParams(parameters)}`).catch(() => {
    throw new Error('The demo has ended, or cannot be reached.');
  });
  const answer = await response.json();
  if (!response.ok) throw Object.assign(new Error(answer.error), { isTemporary: response.status === 503 });
  return answer;
}

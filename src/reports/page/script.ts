/** What the page runs: it filters the tasks, and opens the one that a link leads to. All can be read without it. */
export const SCRIPT = `
const form = document.querySelector("form");
const tasks = [...document.querySelectorAll(".task")];

function filter() {
  const words = form.elements.words.value.toLowerCase().split(" ");
  const outcome = form.elements.outcome.value;
  for (const task of tasks) {
    const title = task.querySelector(".title").textContent.toLowerCase();
    task.hidden = !words.every((word) => title.includes(word)) || (outcome !== "" && task.dataset.outcome !== outcome);
  }
  document.querySelector(".none").hidden = tasks.some((task) => !task.hidden);
}

function open(hash) {
  const task = tasks.find(({ id }) => hash === "#" + encodeURIComponent(id));
  if (!task) return;
  if (task.hidden) {
    form.reset();
    filter();
  }
  task.open = true;
  task.scrollIntoView();
}

function unfold({ target }) {
  const deferred = target.querySelector("noscript");
  if (deferred) deferred.outerHTML = deferred.textContent;
}

if (form) {
  addEventListener("toggle", unfold, true);
  form.hidden = false;
  form.addEventListener("input", filter);
  form.addEventListener("submit", (event) => event.preventDefault());
  addEventListener("click", ({ target }) => open(target.closest("a")?.hash));
  addEventListener("hashchange", () => open(location.hash));
  open(location.hash);
}
`;

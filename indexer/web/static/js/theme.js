// A classic script in the head, so that the chosen theme applies before the first paint.
{
  const root = document.documentElement;
  root.dataset.theme = localStorage.getItem("theme") ?? "system";

  addEventListener("click", (event) => {
    if (!event.target.closest("#switch-theme")) return;
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    const shown = root.dataset.theme === "system" ? system : root.dataset.theme;
    const next = shown === "dark" ? "light" : "dark";
    root.dataset.theme = next === system ? "system" : next;
    localStorage.setItem("theme", root.dataset.theme);
  });
}

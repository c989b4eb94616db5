// Enter in a form's box presses its primary button.
document.addEventListener("keydown", ({ key, target }) => {
  if (key === "Enter" && target.matches("input[data-form]")) target.closest(".form")?.querySelector(".primary")?.click();
});

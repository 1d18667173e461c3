import { useEffect, useRef, useState } from "preact/hooks";

/** Takes a file dropped anywhere on the window. Returns whether one is being held over it. */
export function useFileDrop(onFile: (file: File) => void): boolean {
  const [hovering, setHovering] = useState(false);
  const latestHandler = useRef(onFile);
  latestHandler.current = onFile;

  useEffect(() => {
    const listening = new AbortController();
    const on = (name: "dragover" | "dragleave" | "drop", handle: (event: DragEvent) => void) => {
      const handleFiles = (event: DragEvent) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        handle(event);
      };
      addEventListener(name, handleFiles, { signal: listening.signal });
    };
    on("dragover", () => setHovering(true));
    on("dragleave", (event) => setHovering(event.relatedTarget !== null));
    on("drop", (event) => {
      setHovering(false);
      const file = event.dataTransfer?.files[0];
      if (file) latestHandler.current(file);
    });
    return () => listening.abort();
  }, []);
  return hovering;
}

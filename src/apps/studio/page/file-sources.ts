import { isZarrNote } from '../../../io/folder.js';
import { byId } from './dom.js';

/** Calls back with files that are chosen, or dropped anywhere on the page. */
export function onFiles(receive: (files: Promise<File[]>) => void): void {
  for (const id of ['files', 'folder']) {
    const input = byId<HTMLInputElement>(id);
    byId(`choose-${id}`).onclick = () => input.click();
    input.onchange = () => {
      receive(Promise.resolve([...input.files!]));
      // So that choosing the same file again is a change.
      input.value = '';
    };
  }
  const highlight = (on: boolean) => document.body.classList.toggle('dragging', on);
  const hasFiles = ({ dataTransfer }: DragEvent) => !!dataTransfer?.types.includes('Files');
  document.ondragleave = () => void highlight(false);
  document.ondragover = (event) => {
    if (highlight(hasFiles(event))) event.preventDefault();
  };
  document.ondrop = (event) => {
    highlight(false);
    if (!hasFiles(event)) return;
    event.preventDefault();
    const lists = [...event.dataTransfer!.items].map((item) => {
      const entry = item.webkitGetAsEntry();
      return entry?.isDirectory ? filesUnder(entry) : (item.getAsFile() ?? []);
    });
    receive(Promise.all(lists).then((files) => files.flat()));
  };
}

async function filesUnder(entry: FileSystemEntry): Promise<File[]> {
  if (entry.isFile) {
    return [await new Promise<File>((...settle) => (entry as FileSystemFileEntry).file(...settle))];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const lists: File[][] = [];
  for (;;) {
    // Entries come a hundred or so at a time.
    const batch = await new Promise<FileSystemEntry[]>((...settle) =>
      reader.readEntries(...settle),
    );
    if (batch.length === 0) return lists.flat();
    const visible = batch.filter(({ name }) => !name.startsWith('.') || isZarrNote({ name }));
    lists.push(...(await Promise.all(visible.map(filesUnder))));
  }
}

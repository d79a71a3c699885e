import { unzipSync, type UnzipFileInfo } from 'fflate';
import { viewOf } from '../../util/bytes.js';
import { crc32 } from '../../util/crc32.js';
import { checkUnpackedSize } from '../inflate.js';
import { cutShort } from '../messages.js';
import type { MatrixFile } from '../types.js';

const END_RECORD = 0x06054b50;
const DIRECTORY_ENTRY = 0x02014b50;
const MAX_MEMBERS = 65535;

/** The members' checksums in directory order; fflate neither verifies nor reports them. */
function listChecksums(bytes: Uint8Array): number[] {
  const view = viewOf(bytes);
  let end = bytes.length - 22;
  while (view.getUint32(end, true) !== END_RECORD) end--;
  const checksums = [];
  let at = view.getUint32(end + 16, true);
  while (at + 46 <= end && view.getUint32(at, true) === DIRECTORY_ENTRY) {
    checksums.push(view.getUint32(at + 16, true));
    at += [28, 30, 32].reduce((size, field) => size + view.getUint16(at + field, true), 46);
  }
  return checksums;
}

function extract({ name, bytes }: MatrixFile, filter: (member: UnzipFileInfo) => boolean) {
  try {
    return unzipSync(bytes, { filter });
  } catch {
    throw cutShort(name, 'it does not unpack as a zip archive');
  }
}

/** The archive's directory. Nothing is unpacked. */
export function listZip(file: MatrixFile): UnzipFileInfo[] {
  const members: UnzipFileInfo[] = [];
  extract(file, (member) => {
    if (members.push(member) > MAX_MEMBERS) throw new RangeError('Too many members.');
    return false;
  });
  return members;
}

/** Unpacks every member, once the sizes they claim have been found within the limits. */
export function unzip(file: MatrixFile, members: UnzipFileInfo[]): Record<string, Uint8Array> {
  const total = members.reduce(
    (sum, { size, originalSize }) => sum + Math.max(size, originalSize),
    0,
  );
  checkUnpackedSize(file.name, file.bytes.length, total);
  const contents = extract(file, () => true);
  listChecksums(file.bytes).forEach((checksum, k) => {
    if (k < members.length && crc32(contents[members[k].name]) !== checksum) {
      throw cutShort(file.name, `${members[k].name} fails its checksum`);
    }
  });
  return contents;
}

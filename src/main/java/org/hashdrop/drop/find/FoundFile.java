package org.hashdrop.drop.find;

import java.util.List;
import org.hashdrop.content.Internal;
import org.hashdrop.drop.folder.FileState;

/**
 * A file that is due. {@code origin} is where it was dropped; {@code path} differs if it was left
 * in a claim.
 */
@Internal
public record FoundFile(
    String path, String origin, FileState state, WaitingFile waiting, List<Marker> markers) {}

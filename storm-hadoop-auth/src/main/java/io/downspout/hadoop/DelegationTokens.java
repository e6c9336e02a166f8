package io.downspout.hadoop;

import static java.util.Objects.requireNonNullElse;

import io.downspout.connector.FatalConnectorException;
import io.downspout.connector.internal.cause.Causes;
import io.downspout.connector.internal.settings.Settings;
import io.downspout.hadoop.internal.ClusterSettings;
import io.downspout.hadoop.internal.Issuer;
import io.downspout.hadoop.internal.TokenService;
import io.downspout.hadoop.internal.TokenSubjects;
import io.downspout.hadoop.internal.TokenText;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import javax.security.auth.Subject;
import org.apache.storm.Config;
import org.apache.storm.security.INimbusCredentialPlugin;
import org.apache.storm.security.auth.IAutoCredentials;
import org.apache.storm.security.auth.ICredentialsRenewer;
import org.apache.storm.utils.WrappedInvalidTopologyException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A credential plug-in in all its roles. In Nimbus it fetches and renews tokens for whoever
 * submitted a topology; in a worker it gives them to the components.
 */
public abstract class DelegationTokens
    implements IAutoCredentials, INimbusCredentialPlugin, ICredentialsRenewer {
  /**
   * A Nimbus setting: the files and folders from which a topology may have Nimbus read a keytab or
   * {@code resources}. Default: none.
   */
  public static final String ALLOWED_PATHS = ClusterSettings.ALLOWED_PATHS;

  private static final Logger LOG = LoggerFactory.getLogger(DelegationTokens.class);
  private final TokenService service;
  private Map<String, Object> own = Map.of();

  /** For the plug-in of one system. */
  protected DelegationTokens(TokenService service) {
    this.service = service;
  }

  @Override
  public final void prepare(Map<String, Object> conf) {
    own = conf;
  }

  /**
   * The submitter's part. Nimbus calls its plug-ins only for a topology that has some credentials.
   */
  @Override
  public final void populateCredentials(Map<String, String> credentials) {
    credentials.put(service.realm().credentialsKey(), TokenText.PLACEHOLDER);
  }

  /**
   * Nimbus calls this one, after overwriting the setting with the principal that it authenticated.
   */
  @Override
  @SuppressWarnings("deprecation")
  public final void populateCredentials(
      Map<String, String> credentials, Map<String, Object> topology) {
    try {
      populateCredentials(
          credentials,
          topology,
          requireNonNullElse(new Settings(topology).text(Config.TOPOLOGY_SUBMITTER_PRINCIPAL), ""));
    } catch (FatalConnectorException e) {
      // Nimbus passes only its own checked exceptions on. For any other, the submitter is told
      // "Internal error".
      throwUnchecked(new WrappedInvalidTopologyException(Causes.describe(e)));
    }
  }

  @SuppressWarnings("unchecked")
  private static <E extends Exception> void throwUnchecked(Exception error) throws E {
    throw (E) error;
  }

  @Override
  public final void populateCredentials(
      Map<String, String> credentials, Map<String, Object> topology, String owner) {
    for (String key : clusterKeys(topology)) {
      try {
        credentials.put(
            service.realm().credentialsKey() + key, issuer(key, topology, owner).fetch());
      } catch (IOException | FatalConnectorException e) {
        throw new FatalConnectorException(
            "no " + describe(key) + " can be had for " + owner + ": " + Causes.describe(e), e);
      }
    }
  }

  /**
   * Never throws, as that would stop Nimbus. The old token stays, and the next round tries again.
   */
  @Override
  public final void renew(
      Map<String, String> credentials, Map<String, Object> topology, String owner) {
    try {
      for (String key : clusterKeys(topology)) {
        renew(credentials, key, topology, owner);
      }
    } catch (RuntimeException e) {
      LOG.error("The tokens of {} cannot be renewed: {}", owner, Causes.describe(e));
    }
  }

  private void renew(
      Map<String, String> credentials, String key, Map<String, Object> topology, String owner) {
    try {
      String name = service.realm().credentialsKey() + key;
      Issuer issuer = issuer(key, topology, owner);
      if (!issuer.renew(
          credentials.get(name),
          Duration.ofSeconds(
              new Settings(own).integer("nimbus.credential.renewers.freq.secs", 600, 1)))) {
        credentials.put(name, issuer.fetch());
        LOG.info("Replaced the {} of {}", describe(key), owner);
      }
    } catch (IOException | RuntimeException e) {
      LOG.error("The {} of {} cannot be renewed: {}", describe(key), owner, Causes.describe(e));
    }
  }

  private Issuer issuer(String key, Map<String, Object> topology, @Nullable String owner)
      throws IOException {
    if (owner == null || owner.isBlank()) {
      throw new FatalConnectorException(
          "Nimbus does not know who submitted the topology, so it fetches no token; turn on"
              + " authentication in storm.thrift.transport");
    }
    return new Issuer(service, new ClusterSettings(service, own, topology).of(key), owner);
  }

  private List<String> clusterKeys(Map<String, Object> topology) {
    if (!service.realm().usesTokens(topology)) {
      return List.of();
    }
    List<String> keys =
        new Settings(topology)
            .list(service.realm().clustersKey()).stream().map(String::valueOf).toList();
    return keys.isEmpty() ? List.of("") : keys;
  }

  private String describe(String key) {
    return service.realm() + " token" + (key.isEmpty() ? "" : " for " + key);
  }

  @Override
  public final void populateSubject(Subject subject, Map<String, String> credentials) {
    updateSubject(subject, credentials);
  }

  @Override
  public final void updateSubject(Subject subject, Map<String, String> credentials) {
    String owner =
        Stream.of(
                own.get(Config.TOPOLOGY_SUBMITTER_USER),
                own.get(Config.TOPOLOGY_SUBMITTER_PRINCIPAL),
                System.getProperty("user.name"))
            .filter(Objects::nonNull)
            .map(Object::toString)
            .filter(name -> !name.isBlank())
            .findFirst()
            .orElseThrow();
    credentials.forEach(
        (name, text) -> {
          if (name.startsWith(service.realm().credentialsKey())
              && !text.equals(TokenText.PLACEHOLDER)) {
            try {
              TokenSubjects.add(subject, owner, TokenText.decode(text));
            } catch (IOException e) {
              LOG.error("The credentials {} cannot be read: {}", name, Causes.describe(e));
            }
          }
        });
  }

  @Override
  public void shutdown() {}
}
